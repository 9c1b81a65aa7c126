import assert from 'node:assert/strict';

export function checkHello(output) {
  assert.equal(output, "Hello 42\nmain.qml:42:63: cannot read property 'x' of null\n");
}

export function checkShowcase(output) {
  assert.equal(
    output.replaceAll(/127\.0\.0\.1:\d+/g, 'SERVER'),
    `Theme <- http://SERVER/theme.json
Format <- http://SERVER/format.js
Window
  width = 640
  height = 480
  text = Showcase, 640x480
  Rectangle
    x = 20
    y = 20
    width = 600
    height = 96
    text = positions, modules and bindings
  Label
    text = clear of 600x96

scene.qml:28:21: TypeError: cannot read property 'size' of undefined
   28 |         height: 2 * Theme.font.size
      |                     ^
    at scene.qml:28:21

`,
  );
}
