// Serves until it is ended. Open the address in a browser, whose page then talks to the server both ways.
//
//   tjs run browser.js
import { listen } from './server.js';

const { port } = await listen('127.0.0.1');
console.log(`http://127.0.0.1:${port}/`);
