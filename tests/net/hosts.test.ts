import { join } from 'node:path';
import { test } from 'node:test';
import { startServers } from '../support/http-servers.ts';
import { outputOf, spawnClient } from '../support/net-client.ts';
import { BUILD_DIR } from '../support/project.ts';

const servers = await startServers();
const env = { TEST_SERVERS: JSON.stringify(servers) };

for (const name of ['permissions', 'limits', 'lifetime']) {
  test(name, async () => {
    await outputOf(spawnClient(servers, join(BUILD_DIR, 'tests', 'net', `net_${name}_host`), [], { env }));
  });
}
