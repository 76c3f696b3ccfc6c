/** The name of one component of a field: mx and m2x, but neel_x and strain_xy. */
export function componentName(field: string, label: string): string {
  const glued = label === '' || (label.length === 1 && /^[A-Za-z]\d?$/.test(field));
  return glued ? field + label : `${field}_${label}`;
}
