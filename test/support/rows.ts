/** The largest magnitude in a column, and the distance between its extremes. */
export const peak = (rows, column) => Math.max(...rows.map((row) => Math.abs(row[column])));
export const swing = (rows, column) =>
  Math.max(...rows.map((row) => row[column])) - Math.min(...rows.map((row) => row[column]));
