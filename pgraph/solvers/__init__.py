"""MSG, SSG and ABB. They see a `Graph` of choices and a plain `Network`, nothing else."""
