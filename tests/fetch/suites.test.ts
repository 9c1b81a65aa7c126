import { test } from 'node:test';
import { startServers } from '../support/http-servers.ts';
import { runSuite } from '../support/net-client.ts';

const servers = await startServers();
const suite = (name: string) => new URL(`suites/${name}.js`, import.meta.url);

for (const name of ['wire', 'redirects', 'streaming', 'aborts', 'failures', 'xhr', 'event-source']) {
  test(name, () => runSuite(servers, suite(name)));
}

test('tls', () => runSuite(servers, suite('tls'), { env: { SSL_CERT_FILE: undefined } }));
