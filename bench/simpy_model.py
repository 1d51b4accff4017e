"""The CPU and two disks in SimPy, gathering less than Sojourn does: a count of visits and the mean response time."""
import random
import time

import simpy

random.seed(1)
env = simpy.Environment()
cpu, disk1, disk2 = (simpy.Resource(env) for _ in range(3))
visits = completed = total = 0


def visit(station, mean):
    global visits
    with station.request() as turn:
        yield turn
        yield env.timeout(random.expovariate(1 / mean))
    visits += 1


def job():
    global completed, total
    born = env.now
    while True:
        yield from visit(cpu, 0.08)
        way = random.random()
        if way >= 0.8:
            break
        yield from (visit(disk1, 0.15) if way < 0.5 else visit(disk2, 0.2))
    completed += 1
    total += env.now - born


def arrivals():
    while True:
        yield env.timeout(random.expovariate(2))
        env.process(job())


env.process(arrivals())
start = time.perf_counter()
env.run(until=20000)
print(visits / (time.perf_counter() - start), total / completed)
