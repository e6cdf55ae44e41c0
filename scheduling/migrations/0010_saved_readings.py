from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("scheduling", "0009_submissions")]

    operations = [migrations.RenameModel("Layout", "SavedReading")]
