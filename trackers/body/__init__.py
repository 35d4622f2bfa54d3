"""The upper body: nine limbs, an annealed filter each, tied by belief propagation."""
