"""The design of trusses whose chords run on: welded ones, and pinned ones with restraints.

search      from the problem to the design
starts      textbook forms and layouts, and the restraints that each is first given
walk        from each start, by the edits that pay
edits       a plan that is near another
sizer       the sections of one plan, chosen and checked in turn
choice      the cheapest sections under frozen forces, from the tables of `options` and `sides`
"""
