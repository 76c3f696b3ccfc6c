// How many tasks a cluster takes at once.

/** The most tasks of one array, from the output of `scontrol show config`. */
export function largestArray(configuration: string): number {
  const [, indices = 1001] = /^MaxArraySize\s*=\s*([1-9]\d*)/m.exec(configuration) ?? [];
  const [, tasks = Infinity] = /\bmax_array_tasks=([1-9]\d*)/i.exec(configuration) ?? [];
  return Math.min(Number(indices), Number(tasks));
}

/**
 * Whose jobs a refusal of sbatch has counted, if it is about their number. MaxSubmitJobs may be set on
 * a user, an account or a QOS, which users often may not read, so only a refusal tells of it.
 */
export function countedJobs(refusal: string): 'user' | 'group' | undefined {
  const [limit] = /\b(?:Assoc|QOS|Max)\w*(?:Limit|Per[A-Z]\w+)\b/.exec(refusal) ?? [];
  if (!limit)
    return /job submit limit|MaxSubmit|job array specification/i.test(refusal) ? 'user' : undefined;
  if (!limit.includes('Submit')) return undefined;
  return /Grp|Account/.test(limit) ? 'group' : 'user';
}
