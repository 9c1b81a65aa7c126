// How an error message describes a type: "must be ...".
import type { LiteralValue, Type } from '../model.ts';
import { showLiteral } from '../spelling.ts';

const MOST_ALTERNATIVES = 12;
const LONGEST_LITERAL = 60;

function either(alternatives: string[]): string {
  const distinct = [...new Set(alternatives)];
  const shown = distinct.slice(0, MOST_ALTERNATIVES);
  if (distinct.length > shown.length) shown.push(`one of ${distinct.length - shown.length} more`);
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : shown.join('');
}

function literal(value: LiteralValue): string {
  const characters = [...showLiteral(value)];
  return characters.length > LONGEST_LITERAL
    ? `${characters.slice(0, LONGEST_LITERAL).join('')}...`
    : characters.join('');
}

function alternativesOf(type: Type): string[] {
  switch (type.kind) {
    case 'scalar':
      if (type.name === 'boolean') return ['a boolean'];
      return [type.name === 'i64' || type.name === 'u64' ? 'a bigint' : 'a number'];
    case 'string':
      return ['a string'];
    case 'literal':
      return [literal(type.value)];
    case 'enum':
      return type.members.map((member) => literal(member.value));
    case 'buffer':
      if (type.name === 'ArrayBufferView') return ['a typed array', 'a DataView'];
      return [`${/^[AI]/.test(type.name) ? 'an' : 'a'} ${type.name}`];
    case 'optional':
      return [...alternativesOf(type.item), ...(type.allowsNull ? ['null'] : [])];
    case 'box':
      return alternativesOf(type.item);
    case 'union':
      return type.fields.flatMap((field) => alternativesOf(field.type));
    case 'array':
      return ['an array'];
    case 'tuple': {
      const count = type.fields.length;
      const range = type.requiredCount < count ? `${type.requiredCount} to ${count}` : count;
      return [`an array of ${range} ${range === 1 ? 'item' : 'items'}`];
    }
    case 'object':
      return [`an instance of ${type.name}`];
    case 'callback':
      return ['a function'];
    case 'signal':
      return ['an AbortSignal'];
    case 'struct':
    case 'record':
      return ['an object'];
    default:
      return [];
  }
}

export function expected(type: Type): string {
  return either(alternativesOf(type));
}

export function expectedLiterals(values: LiteralValue[]): string {
  return either(values.map(literal));
}
