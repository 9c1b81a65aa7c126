export const expected = '1,2,3 4,5';

const firstOf = async (readable) => (await readable.getReader().read()).value;

async function overTcp() {
  const server = await new TCPServerSocket('127.0.0.1').opened;
  const connections = server.readable.getReader();
  try {
    // The one name that is looked up.
    const client = await new TCPSocket('localhost', server.localPort, { dnsQueryType: 'ipv4' }).opened;
    const accepted = await (await connections.read()).value.opened;
    await client.writable.getWriter().write(new Uint8Array([1, 2, 3]));
    return (await firstOf(accepted.readable)).join();
  } finally {
    await connections.cancel();
  }
}

async function overUdp() {
  const bound = await new UDPSocket({ localAddress: '127.0.0.1' }).opened;
  const connected = await new UDPSocket({ remoteAddress: '127.0.0.1', remotePort: bound.localPort }).opened;
  await connected.writable.getWriter().write({ data: new Uint8Array([4, 5]) });
  return new Uint8Array((await firstOf(bound.readable)).data).join();
}

export default async function () {
  return `${await overTcp()} ${await overUdp()}`;
}
