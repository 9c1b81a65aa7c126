import { expect, printRates, settings } from './common.js';

const MESSAGE = '0123456789';

const socket = new WebSocket(settings.url);
await new Promise((resolve, reject) => Object.assign(socket, { onopen: resolve, onerror: reject }));

function echoUntil(deadline) {
  const { promise, resolve } = Promise.withResolvers();
  let sent = 0;
  let received = 0;
  let isOver = false;
  function send() {
    socket.send(MESSAGE);
    sent++;
  }
  socket.onmessage = ({ data }) => {
    expect(data, MESSAGE);
    // Reading the clock for every message would be a good part of the work.
    if (++received % 256 === 0) isOver = performance.now() >= deadline;
    if (!isOver) send();
    else if (received === sent) resolve(received);
  };
  while (sent < settings.atOnce) send();
  return promise;
}

await printRates(echoUntil);
socket.close();
