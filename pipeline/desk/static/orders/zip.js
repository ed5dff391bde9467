// Packs files into a zip, uncompressed, as PKWARE's APPNOTE lays it out.

const VERSION = 20;
const NAMES_ARE_UTF8 = 0x800;
const JANUARY_1980 = 0x21;
const REMAINDERS = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

const crc32 = (bytes) => ~bytes.reduce((crc, byte) => REMAINDERS[(crc ^ byte) & 255] ^ (crc >>> 8), -1);
const short = (value) => [value & 255, (value >>> 8) & 255];
const long = (value) => [...short(value), ...short(value >>> 16)];

export async function zipOf(files) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const file of files) {
    const [name, bytes] = [new TextEncoder().encode(file.name), new Uint8Array(await file.arrayBuffer())];
    const sizes = [crc32(bytes), bytes.length, bytes.length].flatMap(long);
    const about = [...[VERSION, NAMES_ARE_UTF8, 0, 0, JANUARY_1980].flatMap(short), ...sizes, ...short(name.length), ...short(0)];
    const header = Uint8Array.from([...long(0x04034b50), ...about, ...name]);
    directory.push(Uint8Array.from([...long(0x02014b50), ...short(VERSION), ...about, ...Array(10).fill(0), ...long(offset), ...name]));
    parts.push(header, bytes);
    offset += header.length + bytes.length;
  }
  const size = directory.reduce((sum, entry) => sum + entry.length, 0);
  const end = [...long(0x06054b50), ...[0, 0, files.length, files.length].flatMap(short), ...long(size), ...long(offset), ...short(0)];
  return new Blob([...parts, ...directory, Uint8Array.from(end)]);
}
