import * as objects from 'test:objects';
import * as plugin from 'test:plugin';
import { equal, ok, test, throws } from '../../support/harness.js';

const { Circle, Polygon, Shape } = objects;
const points = (...xs) => xs.map((x) => ({ x, y: 0 }));

/** Each test must leave no native object behind. */
function objectTest(name, body) {
  test(name, () => {
    body();
    gc();
    equal([Shape.liveCount, objects.liveCursors()], [0, 0], 'live shapes and cursors');
  });
}

objectTest('constructors, properties, statics and constants', () => {
  const circle = new Circle(2);
  circle.radius *= 2;
  circle.name = 'wheel';
  equal([circle.radius, circle.name, circle.sides, circle.kind], [4, 'wheel', 0, 'circle']);
  equal([new Polygon(5).sides, new Polygon(points(1, 2)).sides, Polygon.triangle().sides], [5, 2, 3]);
  equal(
    [Polygon.MOST_SIDES, Polygon.liveCount, String(circle), Circle.name, Circle.length],
    [8, 1, '[object Circle]', 'Circle', 1],
  );
  throws(() => Object.assign(circle, { sides: 1 }), TypeError);
  throws(() => Object.assign(Polygon, { MOST_SIDES: 1 }), TypeError);
  throws(
    () => Object.assign(circle, { radius: '1' }),
    /^TypeError: Circle.radius: value must be a number, got string$/,
  );
});

objectTest('a constructor that cannot work says why', () => {
  const wrong = [...points(1, 2), { x: '3', y: 0 }];
  throws(() => new Polygon(wrong), /^TypeError: Polygon\(\): points\[2\].x must be a number, got string$/);
  throws(() => new Circle(-1), /^RangeError: a radius cannot be -1$/);
  throws(() => Circle(1), /^TypeError: Circle\(\): must be called with new$/);
  throws(() => new Shape(), /^TypeError: Shape\(\): scripts cannot construct it$/);
  throws(() => new objects.Token(), /scripts cannot construct it$/);
  throws(() => new Polygon.triangle(), TypeError);
  ok(!('Canvas' in objects));
});

objectTest('a wrong this or a wrong instance is a TypeError', () => {
  const { get } = Object.getOwnPropertyDescriptor(Circle.prototype, 'radius');
  for (const [value, got] of [
    [new Polygon(3), 'Polygon'],
    [Object.create(new Circle(1)), 'object'],
    [new Proxy(new Circle(1), {}), 'object'],
    [undefined, 'undefined'],
  ]) {
    equal(
      throws(() => get.call(value), TypeError).message,
      `Circle.radius: this must be an instance of Circle, got ${got}`,
    );
  }
  throws(() => objects.names([objects.canvas()]), /shapes\[0\] must be an instance of Shape, got Canvas$/);
  throws(() => Circle.prototype[Symbol.dispose].call(objects.canvas()), /this must be an instance of Circle/);
});

objectTest('inheritance, in C and in scripts', () => {
  class Ring extends Circle {
    #hole;
    constructor(radius, hole) {
      super(radius);
      this.#hole = hole;
    }
    get width() {
      return this.radius - this.#hole;
    }
  }
  const ring = new Ring(5, 2);
  ok(ring instanceof Ring && ring instanceof Circle && ring instanceof Shape && !(ring instanceof Polygon));
  equal([ring.itself().width, objects.names([ring, new Polygon(3)])], [3, 'circle,polygon']);
  equal(
    [0, 1, 4].map((sides) => objects.makeShape(sides)?.constructor),
    [Circle, undefined, Polygon],
  );
  equal([ring, new Polygon(3), { x: 0, y: 0 }].map(objects.classify), ['circle', 'shape', 'point']);
});

objectTest('another module uses and extends the same classes', () => {
  const star = new plugin.Star(5);
  equal(
    [star instanceof Shape, star.sides, star.twinkle(), objects.names([star])],
    [true, 10, 'star twinkles', 'star'],
  );
  const circle = new Circle(1);
  ok(plugin.first([circle, star]) === circle);
  throws(() => plugin.first([]), /^TypeError: first\(\): native code gave NULL in place of an instance of Shape$/);
});

objectTest('one native pointer is one object', () => {
  const circles = Array.from({ length: 3000 }, (_, index) => new Circle(index));
  ok(circles.every((circle) => circle.itself() === circle));
  const canvas = objects.canvas();
  const { brush } = canvas;
  ok(objects.canvas() === canvas && canvas.brush === brush && brush !== canvas);
  equal([canvas.brush.widen(2), canvas.brush.widen(3), canvas[Symbol.dispose]], [2, 5, undefined]);
});

objectTest('dispose finalizes at once and only once, and later use is a TypeError', () => {
  const circle = new Circle(1);
  circle[Symbol.dispose]();
  circle[Symbol.dispose]();
  equal(Shape.liveCount, 0);
  throws(() => circle.radius, /^TypeError: Circle.radius: this has been disposed or destroyed$/);
  throws(() => objects.names([circle]), /^TypeError: names\(\): shapes\[0\] has been disposed or destroyed$/);
  {
    using lease = objects.lease();
    equal([lease.days(), Shape.liveCount], [30, 1]);
  }
  const polygon = new Polygon(3);
  equal([polygon.close(), Shape.liveCount], ['polygon', 0]);
});

objectTest('an object is not finalized under a call that uses it', () => {
  const circle = new Circle(1, (shape) => {
    shape[Symbol.dispose]();
    equal(Shape.liveCount, 1);
  });
  equal([circle.notify(), Shape.liveCount], [true, 0]);
  const other = new Circle(1);
  const options = Object.defineProperty({}, 'separator', { get: () => other[Symbol.dispose]() ?? '' });
  throws(() => objects.names([other], options), /an instance of Circle was disposed or destroyed by a getter$/);
  const fresh = Object.defineProperty([], 0, { get: () => new Polygon(3) });
  equal(objects.names(fresh, Object.defineProperty({}, 'separator', { get: () => gc() ?? '' })), 'polygon');
});

objectTest('a new object that a callback sees first stays valid for the call', () => {
  let seen;
  ok(objects.announceShape((shape) => (seen = shape)) === seen);
  equal([objects.announceShape(() => {}).sides, objects.announceShape().sides], [4, 4]);
  throws(() => objects.announceShape((shape) => shape[Symbol.dispose]()).sides, /has been disposed/);
  throws(() => objects.announceShape(() => null.x), TypeError);
});

objectTest('the host invalidates what it destroys', () => {
  const canvas = objects.canvas();
  const { brush } = canvas;
  canvas.onDraw(objects.destroyCanvas);
  canvas.draw(new Circle(1));
  throws(() => canvas.brush, /this has been disposed or destroyed$/);
  throws(() => brush.widen(1), /this has been disposed or destroyed$/);
  ok(objects.canvas() !== canvas);
});

objectTest('a cycle through a callback that an object keeps is collected', () => {
  const heard = [];
  const make = () => {
    const first = new Circle(1, (...details) => heard.push(first.name, details.slice(1)));
    const second = new Polygon(3);
    second.listen(() => [first, second]);
    return second;
  };
  let kept = make();
  gc();
  equal(Shape.liveCount, 2);
  kept.listener()()[0].notify();
  equal(heard, ['circle', ['circle', 'changed']]);
  kept = undefined;
  gc();
  equal(Shape.liveCount, 0);
});

objectTest("the callbacks of a host's object outlive the script's hold on it", () => {
  let drawn = 0;
  objects.canvas().onDraw(() => drawn++);
  gc();
  objects.canvas().draw(new Circle(1));
  equal(drawn, 1);
  objects.destroyCanvas();
});

objectTest('a callback can replace itself while it runs', () => {
  const circle = new Circle(1, () => {
    circle.listen(null);
    gc();
  });
  equal([circle.notify(), circle.notify(), circle.listener()], [true, false, undefined]);
});

objectTest('a result that cannot be converted finalizes its new objects once', () => {
  throws(objects.brokenShapes, /native code gave NULL in place of an instance of Shape$/);
  equal(Shape.liveCount, 0);
});

objectTest('iterators end, however they are left', () => {
  const polygon = new Polygon(points(1, 2, 3));
  equal([...polygon], points(1, 2, 3));
  const [first] = polygon;
  equal([first.x, objects.liveCursors()], [1, 0]);
  equal(objects.corners(polygon).drop(1).toArray(), points(2, 3));
  const failing = new Polygon(points(1, -1, 3))[Symbol.iterator]();
  throws(() => [...failing], /^RangeError: a point is off the canvas$/);
  equal([failing.next(), objects.liveCursors()], [{ value: undefined, done: true }, 0]);
  throws(() => failing.next.call(polygon), /this must be a native iterator, got Polygon$/);
});

objectTest('an iterator keeps its object, and is finished before it', () => {
  const orphan = objects.corners(new Polygon(points(1, 2)));
  gc();
  equal(orphan.next().value.x, 1);
  const polygon = new Polygon(points(1, 2));
  const iterator = polygon[Symbol.iterator]();
  polygon[Symbol.dispose]();
  equal(objects.liveCursors(), 1);
  throws(() => iterator.next(), /the iterator's object has been disposed or destroyed$/);
  const cyclic = new Polygon(3);
  cyclic.iterator = cyclic[Symbol.iterator]();
});

// Left for the runtime's end to finalize.
test('objects that are still alive at the end', () => {
  const polygon = new Polygon(3);
  polygon.listen(() => polygon);
  globalThis.survivors = [polygon, polygon[Symbol.iterator](), new plugin.Star(3)];
  objects.canvas().onDraw(() => polygon);
  equal(Shape.liveCount, 2);
});
