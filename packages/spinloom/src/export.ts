import { parse, quantity, type Quantity } from '@spinloom/core';
import { exportFolder, type ExportOptions as FolderOptions } from '@spinloom/io';

/** What `exportResult` writes, and where to. */
export interface ExportOptions extends Omit<FolderOptions, 'size'> {
  /** The longest side that a cell may have, in m or with a unit. */
  size?: Quantity;
}

/** Writes the table of a finished run as ODT and its snapshots as OVF. */
export function exportResult(
  folder: string,
  { size, ...options }: ExportOptions = {},
): { out: string; files: string[] } {
  const length = quantity('m', { above: 0, below: 0.1, hint: 'A bare number is in metres.' });
  return exportFolder(folder, { ...options, size: parse(length.optional(), size, ['size']) });
}
