"""The Django project, the `puvtt` command and the processes that it runs."""
