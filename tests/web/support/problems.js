/** Problems that several tests share. */

/** It has four solutions: x from 1 to 4. */
export const PAIRS = {
  variables: { x: { min: 1, max: 9 }, y: { min: 1, max: 9 } },
  constraints: ["x + y == 10", "x < y"],
};

/** It has a solution at once, and a proof that no test can wait out: 21 pigeons do not fit in 20 holes. */
export const UNPROVABLE = {
  name: "Pigeons",
  variables: { crowded: { min: 0, max: 1 }, hole: { min: 1, max: 20, size: 21 } },
  objective: { minimize: "crowded" },
  search: { strategy: "depth_first", branch: [{ variables: ["crowded", "hole"], value: "max" }] },
  constraints: Array.from({ length: 21 }, (_, a) =>
    Array.from({ length: a }, (_, b) => `hole[${a}] != hole[${b}] or crowded == 1`),
  ).flat(),
};

/**
 * Its best schedule is known. The oven bakes rye from 08:00 to 09:00, is set up until 09:30, bakes buns until 10:30,
 * which is 30 minutes late, and is out of use from 11:00. Two of three bakers knead until 09:00, then all pack.
 */
export const BAKERY = {
  name: "Bakery",
  clock: { origin: "2027-01-04T08:00:00+01:00", unit: "minute" },
  resources: [
    { id: "oven", setup: { dark: { light: 30 } }, unavailable: [["2027-01-04T11:00:00+01:00", 240]] },
    { id: "bakers", capacity: 3 },
  ],
  tasks: [
    { id: "bake rye", group: "rye", family: "dark", duration: 60, uses: { oven: 1 } },
    { id: "knead buns", group: "buns", duration: 60, uses: { bakers: 2 } },
    {
      id: "bake buns",
      group: "buns",
      family: "light",
      duration: 60,
      uses: { oven: 1 },
      after: ["knead buns", "bake rye"],
      due: 120,
    },
    { id: "pack", group: "buns", duration: 90, uses: { bakers: 3 }, after: ["bake buns"] },
  ],
};
