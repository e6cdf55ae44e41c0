import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0011_weeks"),
    ]

    operations = [
        migrations.AlterField(
            model_name="run",
            name="order",
            field=models.CharField(max_length=8),
        ),
        migrations.AlterField(
            model_name="term",
            name="order",
            field=models.CharField(blank=True, max_length=8),
        ),
        migrations.AlterField(
            model_name="version",
            name="order",
            field=models.CharField(default="GCT", max_length=8),
        ),
        migrations.CreateModel(
            name="Cohort",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("groups", models.JSONField(default=list)),
                ("courses", models.JSONField(default=list)),
                ("held", models.JSONField(default=list)),
                ("students", models.JSONField(default=list)),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="cohorts", to="scheduling.term"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
            },
        ),
        migrations.CreateModel(
            name="OptionSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=300)),
                ("courses", models.JSONField(default=list)),
                ("groups", models.JSONField(default=list)),
                ("apart", models.BooleanField(default=False)),
                ("dealt", models.BooleanField(default=False)),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="option_sets", to="scheduling.term"
                    ),
                ),
            ],
            options={
                "ordering": ("pk",),
            },
        ),
    ]
