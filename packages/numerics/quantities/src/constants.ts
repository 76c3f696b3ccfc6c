/** The vacuum permeability in T m/A. The measured value differs by less than 1e-9. */
export const MU0: number = 4e-7 * Math.PI;
