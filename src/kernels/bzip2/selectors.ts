// Selectors are coded by their rank in a move-to-front list of the tables, four bits to a table.

export const FIRST_ORDER: i32 = 0x543210;

export function tableAt(order: i32, rank: i32): i32 {
  return (order >> (4 * rank)) & 15;
}

export function rankIn(order: i32, table: i32): i32 {
  // Subtracting sets the high bit of the lowest four that are 0.
  const differences = order ^ (table * 0x111111);
  return ctz((differences - 0x111111) & 0x888888) >> 2;
}

export function withFirst(order: i32, rank: i32): i32 {
  const moved = (16 << (4 * rank)) - 1;
  return (order & ~moved) | ((order << 4) & moved) | tableAt(order, rank);
}
