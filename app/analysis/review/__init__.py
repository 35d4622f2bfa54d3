"""Reviewing, without a window: the queue, the decisions, and what each key does."""
