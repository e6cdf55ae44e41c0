from __future__ import annotations

from typing import Any

from django.apps import AppConfig
from django.utils.module_loading import import_string


def start_worker(**_: Any) -> None:
    import_string("solver.tasks.start_worker")()


class SchedulingConfig(AppConfig):
    name = "scheduling"

    def ready(self) -> None:
        from django_q.signals import post_spawn

        post_spawn.connect(start_worker)
