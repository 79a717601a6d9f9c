"""For `python app.py` and `gunicorn app:server`."""

import sys

from sinkevo.cli import main
from sinkevo.web.app import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    sys.exit(main())
