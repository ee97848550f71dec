/** Days as a date field has them, in the phone's own time. */

/** The start of the day that is `later` days after this one. */
export function midnight(day: string, later = 0): Date | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + later);
  // A year that is still being typed is before 1970.
  return date.getTime() > 0 ? date : undefined;
}

export function daysAgo(count: number, time: number): string {
  const now = new Date(time);
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() - count)).toISOString().slice(0, 10);
}
