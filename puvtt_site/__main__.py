import sys

from puvtt_site.cli import main

sys.exit(main())
