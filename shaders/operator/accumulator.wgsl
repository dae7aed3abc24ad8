// The exact sum of any number of floats, as one integer of LIMBS words in two's complement whose unit is 2⁻¹⁵⁰, and
// then the number of cells summed. Integer additions commute, so the order of the atomics leaves no trace.

const LIMBS = 10u;
const ACCUMULATOR_WORDS = 11u;
