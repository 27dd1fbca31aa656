{
  'variables': {
    'sanitize%': 0,
  },
  'target_defaults': {
    'include_dirs': ['native'],
    # Node's common.gypi is merged over these defaults, and turns off exceptions, RTTI and C++20. Only
    # target_conditions are applied after it.
    'target_conditions': [
      ['OS=="mac"', {
        'xcode_settings': {
          'CLANG_CXX_LANGUAGE_STANDARD': 'c++20',
          'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
          'GCC_ENABLE_CPP_RTTI': 'YES',
          'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
          'GCC_INLINES_ARE_PRIVATE_EXTERN': 'YES',
          # The first with std::to_chars for floats.
          'MACOSX_DEPLOYMENT_TARGET': '13.3',
        },
      }],
      ['OS=="win"', {
        'defines': ['NOMINMAX'],
        'defines!': ['_HAS_EXCEPTIONS=0'],
        'msvs_settings': {
          'VCCLCompilerTool': {
            'ExceptionHandling': 1,
            'AdditionalOptions': ['/std:c++20', '/utf-8', '/Zc:preprocessor'],
            'AdditionalOptions!': ['-std:c++17'],
          },
        },
        'configurations': {
          'Release': {'msvs_settings': {'VCCLCompilerTool': {'RuntimeTypeInfo': 'true'}}},
        },
      }],
    ],
    'cflags!': ['-fno-exceptions', '-O3', '-fno-omit-frame-pointer'],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17'],
    'cflags_cc': ['-std=c++20', '-O2', '-fPIC', '-fvisibility=hidden', '-fvisibility-inlines-hidden'],
    'conditions': [
      ['OS=="linux"', {'libraries': ['-ldl']}],
      ['sanitize==1', {
        'cflags_cc': ['-O1', '-g1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer'],
        'ldflags': ['-fsanitize=address,undefined'],
      }],
    ],
  },
  'targets': [
    {
      'target_name': 'pmc_common',
      'type': 'static_library',
      'sources': [
        '<!@(node scripts/native-sources.js core)',
        '<!@(node scripts/native-sources.js os)',
        '<!@(node scripts/native-sources.js transport)',
        '<!@(node scripts/native-sources.js python)',
      ],
    },
    {
      # The addon.
      'target_name': 'pmc',
      'dependencies': ['pmc_common'],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
      'sources': ['<!@(node scripts/native-sources.js node)'],
    },
    {
      # The extension for plain Python, so that worker processes need no pip install.
      'target_name': 'pmc_extension',
      'dependencies': ['pmc_common'],
      'win_delay_load_hook': 'false',
      'sources': ['<!@(node scripts/native-sources.js extension)'],
    },
  ],
}
