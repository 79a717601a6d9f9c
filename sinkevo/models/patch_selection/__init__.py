"""Coevolution of patch selection (Schreiber, Hening & Nguyen 2023, Am. Nat. 202).

Arrays run over species, prey first, and then over patches.
"""
