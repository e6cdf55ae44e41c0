from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0010_saved_readings"),
    ]

    operations = [
        migrations.AddField(
            model_name="course",
            name="activity",
            field=models.CharField(blank=True, max_length=300, verbose_name="activity"),
        ),
        migrations.AddField(
            model_name="course",
            name="block_weeks",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="course",
            name="code",
            field=models.CharField(blank=True, max_length=300, verbose_name="code"),
        ),
        migrations.AddField(
            model_name="course",
            name="weeks",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="lecture",
            name="weeks",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="term",
            name="bells",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="term",
            name="walks",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="term",
            name="weeks",
            field=models.JSONField(default=list),
        ),
    ]
