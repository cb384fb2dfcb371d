"""Independent jobs: files, start times and failure cases. docs/guides/clusters.md says where they run."""

from exactsym.jobs.ordered import run_jobs, try_jobs
from exactsym.jobs.placement import using
from exactsym.jobs.setting import LostJob, on_cluster, processes, processors

__all__ = ["LostJob", "on_cluster", "processes", "processors", "run_jobs", "try_jobs", "using"]
