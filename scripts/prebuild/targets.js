// The folders of prebuilds/, and what zig calls each. Node 20's own builds need glibc 2.28 too.
module.exports = {
  'linux-x64': 'x86_64-linux-gnu.2.28',
  'linux-arm64': 'aarch64-linux-gnu.2.28',
  'linux-x64-musl': 'x86_64-linux-musl',
  'linux-arm64-musl': 'aarch64-linux-musl',
  'win32-x64': 'x86_64-windows-gnu',
  'darwin-arm64': 'aarch64-macos.13.3',
  'darwin-x64': 'x86_64-macos.13.3',
};
