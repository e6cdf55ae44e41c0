import gc
import os
import sys

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "puvtt_site.settings")
application = get_wsgi_application()

# A page makes many small objects that die with it. Looking for cycles among them, and among Django's own,
# every 700 objects takes a third of a large term's request.
gc.freeze()
gc.set_threshold(100_000)

# A thread that comes back from the database waits this long for the interpreter, once a query. The default of
# 5 ms keeps an edit in the term's write lock for longer whenever another page is being drawn.
sys.setswitchinterval(0.001)
