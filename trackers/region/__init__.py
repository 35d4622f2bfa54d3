"""Any region: a box followed with its scale."""
