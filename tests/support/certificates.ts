// A certificate authority of the test's own, with a server's and a client's certificate, made with `openssl`.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Pem {
  file: string;
  text: string;
}

export const KEY_PASSPHRASE = 'open sesame';

const NEW_CERTIFICATE = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' ');

/** The server's certificate is for `localhost` and 127.0.0.1. `otherCa` has signed nothing. */
export function createCertificates(folder: string) {
  const openssl = (...args: string[]) => execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  const load = (name: string): Pem => ({ file: join(folder, name), text: readFileSync(join(folder, name), 'utf8') });
  const create = (name: string, ...args: string[]) =>
    openssl(...NEW_CERTIFICATE, '-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`, ...args);
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];

  create('ca');
  create('other');
  create('server', ...signed, '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1');
  create('client', ...signed);
  openssl('pkey', '-in', 'client.key', '-aes128', '-passout', `pass:${KEY_PASSPHRASE}`, '-out', 'locked.key');
  return {
    ca: load('ca.pem'),
    otherCa: load('other.pem'),
    serverCert: load('server.pem'),
    serverKey: load('server.key'),
    clientCert: load('client.pem'),
    clientKey: load('client.key'),
    lockedClientKey: load('locked.key'),
  };
}

export type Certificates = ReturnType<typeof createCertificates>;
