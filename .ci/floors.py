"""Reads the scores of `why` on real commits, and fails if one is past its floor."""

import re
import sys

scores = sys.stdin.read()
print(scores, end="")
found = re.search(r"repaired (\d+)%.*damaging (\d+)%, likely right (\d+)% of (\d+)", scores)
repaired, damaging, likely_right, likely = map(int, found.groups())
if repaired < 25 or damaging > 5 or likely_right < 90 or likely < 15:
    sys.exit("wanted: repaired 25%, damaging at most 5%, likely right 90% of at least 15")
