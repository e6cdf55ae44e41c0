from typing import Any

import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


def write_down_fixed_staff(apps: Any, schema_editor: Any) -> None:
    """Today's teachers are all that is known of a version's, unless it had chosen one itself."""
    alias = schema_editor.connection.alias
    courses, versions, staff = (
        apps.get_model("scheduling", name).objects.using(alias) for name in ("Course", "Version", "FixedStaff")
    )
    for version in versions.only("term").iterator():
        fixed = courses.filter(term=version.term_id, teachers_fixed=True).exclude(
            pk__in=version.staffing.values("course")
        )
        rows = fixed.order_by("pk").values_list("pk", "teachers")
        staff.bulk_create(
            staff.model(version=version, course_id=course, teacher_id=teacher) for course, teacher in rows
        )


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0007_former_items"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="course",
            name="listed_as",
            field=models.JSONField(default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="course",
            name="listing",
            field=models.UUIDField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="edit",
            name="created",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="staffing",
            name="held",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="version",
            name="staff_stamp",
            field=models.UUIDField(null=True),
        ),
        migrations.CreateModel(
            name="FixedStaff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="scheduling.course"
                    ),
                ),
                (
                    "teacher",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="scheduling.teacher",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="fixed_staff", to="scheduling.version"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("summary", models.JSONField()),
                ("difference", models.JSONField(default=dict)),
                ("way_back", models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ("undone", models.BooleanField(default=False)),
                ("created", models.DateTimeField(auto_now_add=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="steps", to="scheduling.term"
                    ),
                ),
            ],
            options={
                "ordering": ("-pk",),
            },
        ),
        migrations.RunPython(write_down_fixed_staff, migrations.RunPython.noop),
    ]
