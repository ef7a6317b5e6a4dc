"""The hosts that run a :class:`~p300kit.bci2000_bridge.Module`."""
