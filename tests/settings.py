import atexit
import os
import shutil
import tempfile

os.environ["PUVTT_DATA"] = tempfile.mkdtemp(prefix="puvtt-tests-")
atexit.register(shutil.rmtree, os.environ["PUVTT_DATA"], ignore_errors=True)

from puvtt_site.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
