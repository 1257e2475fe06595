"""Tasks on several cores or machines, with the answers that one core would give.

parcels     a task and its answer as bytes, without what all the tasks share
helpers     child processes
cluster     Dask
pool        who takes which task, and the order in which the answers are read
"""
