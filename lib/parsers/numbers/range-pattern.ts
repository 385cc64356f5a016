/** A pattern for the numbers from 1 to `max`, without leading zeros. */
function upTo(max: bigint): string {
  const digits = String(max);
  const anyDigits = (count: number): string => (count === 0 ? '' : `[0-9]{${count}}`);
  const sameLength = Array.from(digits, (digit, index) => {
    const lowest = index === 0 ? 1 : 0;
    if (Number(digit) <= lowest) return [];
    return [
      `${digits.slice(0, index)}[${lowest}-${Number(digit) - 1}]${anyDigits(digits.length - index - 1)}`,
    ];
  });
  return [`[1-9][0-9]{0,${digits.length - 2}}`, ...sameLength.flat(), digits].join('|');
}

/** A JSON Schema pattern for the plain text of the integers in a range that includes 0. */
export function rangePattern(min: bigint, max: bigint): string {
  return `^(?:0|${upTo(max)}${min < 0n ? `|-(?:${upTo(-min)})` : ''})$`;
}
