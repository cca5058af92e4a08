import shutil

import pytest

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="it needs Coq")
