export { default as settings } from './settings.json' with { type: 'json' };

export const twice = (value) => 2 * value;
