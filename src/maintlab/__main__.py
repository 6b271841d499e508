"""``python -m maintlab``."""

from maintlab.cli import main

raise SystemExit(main())
