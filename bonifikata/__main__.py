import sys

from bonifikata import main

sys.exit(main())
