from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0008_steps"),
    ]

    operations = [
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("browser", models.CharField(max_length=64)),
                ("location", models.TextField(blank=True)),
                ("messages", models.JSONField(default=list)),
                ("expires", models.DateTimeField()),
            ],
        ),
    ]
