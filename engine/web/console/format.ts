/** The Console Standard's formatter: `%s`, `%d`, `%i`, `%f`, `%o`, `%O` and `%c`, and Node's `%j`. */

type Inspection = typeof import('../inspect/index.ts');

const SPECIFIER = /%[sdifoOjc%]/g;

/** Strings and numbers do without the inspection unit, which most scripts then never load. */
export function show(value: unknown, depth?: number): string {
  if (typeof value === 'boolean' || (typeof value === 'number' && !Object.is(value, -0))) return `${value}`;
  return (require('../inspect/index.ts') as Inspection).inspect(value, { depth });
}

function showBare(value: unknown): string {
  return typeof value === 'string' ? value : show(value);
}

function asString(value: unknown): string {
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? String(value) : showBare(value);
  const hasOwnText = typeof value.toString === 'function' && value.toString !== Object.prototype.toString;
  return hasOwnText ? String(value) : show(value, 0);
}

function asNumber(value: unknown, parse: (text: string) => number): string {
  if (typeof value === 'bigint') return show(value);
  return typeof value === 'symbol' ? 'NaN' : show(parse(asString(value)));
}

function asJson(value: unknown): string {
  try {
    return `${JSON.stringify(value)}`;
  } catch {
    return show(value);
  }
}

function convert(specifier: string, value: unknown): string {
  switch (specifier) {
    case '%s':
      return asString(value);
    case '%d':
    case '%i':
      return asNumber(value, (text) => Number.parseInt(text, 10));
    case '%f':
      return asNumber(value, Number.parseFloat);
    case '%j':
      return asJson(value);
    case '%c':
      return '';
    default:
      return show(value, specifier === '%o' ? 4 : undefined);
  }
}

export function format(values: unknown[]): string {
  if (values.length === 0) return '';
  const first = values[0];
  let next = 1;
  let text = showBare(first);
  if (typeof first === 'string' && values.length > 1 && first.includes('%')) {
    text = first.replace(SPECIFIER, (specifier) => {
      if (specifier === '%%') return '%';
      return next < values.length ? convert(specifier, values[next++]) : specifier;
    });
  }
  while (next < values.length) text += ` ${showBare(values[next++])}`;
  return text;
}
