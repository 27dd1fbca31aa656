{
  'targets': [
    {
      'target_name': 'camera',
      'sources': ['camera.cc'],
      'include_dirs': ['<!(node -p "require(\'pmc-bridge\').includeDir")'],
      # node-gyp turns exceptions off, in a different way for each system.
      'cflags!': ['-fno-exceptions'],
      'cflags_cc!': ['-fno-exceptions'],
      'target_conditions': [
        ['OS=="mac"', {'xcode_settings': {'GCC_ENABLE_CPP_EXCEPTIONS': 'YES'}}],
        ['OS=="win"', {
          'defines!': ['_HAS_EXCEPTIONS=0'],
          'msvs_settings': {'VCCLCompilerTool': {'ExceptionHandling': 1}},
        }],
      ],
    },
  ],
}
