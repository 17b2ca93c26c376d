"""Compiled code that finds events and peaks inside either model's step loop, so that frames serve pictures alone.

Forces are felt at every step. Poses and the energy ledger are looked at on every tick, and a step never straddles one.
"""
