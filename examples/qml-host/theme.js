export const margin = 20;
export const paper = '#f4f5f7';
export const ink = '#1f2933';

/**
 * @param {import('app:quick').MouseArea} area
 * @param {string} color
 */
export function buttonColor(area, color) {
  if (area.pressed) return ink;
  return area.containsMouse ? color.replace('#', '#cc') : color;
}
