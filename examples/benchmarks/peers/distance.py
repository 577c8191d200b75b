"""Times scikit-fmm's distance from a ball. Arguments: the points per axis and the dimension."""
import json
import sys
import time

import numpy
import skfmm

n, dimension = map(int, sys.argv[1:])
squares = sum(x**2 for x in numpy.meshgrid(*[numpy.linspace(-1, 1, n)] * dimension))
seconds = []
for _ in range(2):
    started = time.perf_counter()
    distance = skfmm.distance(squares - 0.25, dx=2 / (n - 1), order=2)
    seconds.append(time.perf_counter() - started)
print(json.dumps({"seconds": min(seconds), "error": abs(distance - (numpy.sqrt(squares) - 0.5)).mean()}))
