const { header } = process.report.getReport();
const isMusl = process.platform === 'linux' && !header.glibcVersionRuntime;

/** This machine's folder in prebuilds/, as ts/installation.ts names it. */
exports.platformName = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
