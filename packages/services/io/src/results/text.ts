// Names come from users' files, and must stay text in every format that is written.

/** For XML and HTML, in content and in attributes. Characters that XML forbids become spaces. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A cell of a CSV file, on one line. An apostrophe keeps a spreadsheet from running it as a formula. */
export function csvCell(text: string): string {
  const inert = text.replace(/\p{Cc}/gu, ' ').replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** An entry of a Tcl list, as in the headers of OOMMF's files, where ## would start a comment. */
export function tclWord(text: string): string {
  const inert = text.replace(/[\p{Cc}{}\\#]/gu, '_');
  return /^[\w/^:.-]+$/.test(inert) ? inert : `{${inert}}`;
}
