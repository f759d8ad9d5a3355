const units = [
    ['year', 365 * 86400],
    ['month', 30 * 86400],
    ['day', 86400],
    ['hour', 3600],
    ['minute', 60],
] as const;

export function timeAgo(milliseconds: number): string {
    const seconds = (Date.now() - milliseconds) / 1000;
    const [unit, length] = units.find(([, size]) => seconds >= size) ?? [];
    return unit
        ? new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(-Math.floor(seconds / length), unit)
        : 'a moment ago';
}
