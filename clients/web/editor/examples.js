/** The files of examples/ that the page offers. The daemon serves each under web/examples/. */

/** @type {{file: string, title: string, hasTasks: boolean}[]} */
export const examples = [
  { file: "workshop.json", title: "A metal workshop: setups, breaks and due dates", hasTasks: true },
  { file: "day.json", title: "A day in a joinery: six tasks", hasTasks: true },
  { file: "project.json", title: "A building project: shared crews", hasTasks: true },
  { file: "shop-8x8.txt", title: "A job shop, in the usual text format", hasTasks: true },
  { file: "workshop.csv", title: "Tasks from a spreadsheet", hasTasks: true },
  { file: "queens.json", title: "Eight queens", hasTasks: false },
  { file: "donald.json", title: "DONALD + GERALD = ROBERT", hasTasks: false },
  { file: "steiner.json", title: "Steiner triples: sets", hasTasks: false },
  { file: "can.json", title: "The best can: reals", hasTasks: false },
];
