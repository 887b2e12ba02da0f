"""Times a cold `run_case` for each line of input, by calls that every release has: `python public_work.py CASE ...`"""

import gc
import sys
import time

from flowsheets import run_case

case, *flags = sys.argv[1:]
changes = dict.fromkeys(flags, True)
run_case(case, changes)
for _ in sys.stdin:
    gc.collect()
    start = time.process_time()
    for _ in range(3):
        run_case(case, changes)
    gc.collect()  # which a release may do at once, or put off
    print((time.process_time() - start) / 3, flush=True)
