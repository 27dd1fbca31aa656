<?xml version="1.0" encoding="UTF-8"?>
<pmc version="1">
  <dict>
    <list key="scalars">
      <none/>
      <bool>true</bool>
      <int>-1180591620717411303424</int>
      <float>-0.0</float>
      <float>nan</float>
      <float>0.1</float>
      <complex>1.0-2.0j</complex>
      <uint8>7</uint8>
      <float32>0.5</float32>
    </list>
    <list key="texts">
      <string>é😀</string>
      <string escaped="true">\u0000\ud800\r\n</string>
      <bytes>AP8=</bytes>
    </list>
    <list key="collections">
      <tuple>
        <int>1</int>
        <string>a</string>
      </tuple>
      <set>
        <tuple>
          <int>2</int>
        </tuple>
      </set>
      <frozenset>
        <int>3</int>
      </frozenset>
      <dict>
        <int role="key">4</int>
        <dict/>
      </dict>
      <list id="1">
        <int>1</int>
      </list>
      <ref to="1"/>
    </list>
    <list key="arrays">
      <array dtype="float32">1.5</array>
      <array dtype="int16" shape="2 2">1 2
3 4</array>
      <array dtype="bool">true</array>
      <array dtype="complex128">1.0+2.0j</array>
    </list>
    <list key="builtIns">
      <object type="datetime">
        <string>2024-01-02T03:04:05.000006+01:00</string>
      </object>
      <object type="datetime">
        <string>2024-01-02T03:04:00</string>
      </object>
      <object type="date">
        <string>2024-01-02</string>
      </object>
      <object type="time">
        <string>03:04:00</string>
      </object>
      <object type="timedelta">
        <tuple>
          <int>1</int>
          <int>2</int>
          <int>3</int>
        </tuple>
      </object>
      <object type="Decimal">
        <string>1.50</string>
      </object>
      <object type="Fraction">
        <tuple>
          <int>1</int>
          <int>3</int>
        </tuple>
      </object>
      <object type="UUID">
        <string>00000000-0000-0000-0000-000000000000</string>
      </object>
      <object type="range">
        <tuple>
          <int>0</int>
          <int>3</int>
          <int>1</int>
        </tuple>
      </object>
      <object type="slice">
        <tuple>
          <int>1</int>
          <none/>
          <none/>
        </tuple>
      </object>
    </list>
    <list key="named">
      <object type="golden.Fields" version="2">
        <int field="x">1</int>
      </object>
      <object type="golden.Encoded">
        <tuple>
          <int>1</int>
          <int>2</int>
        </tuple>
      </object>
    </list>
  </dict>
</pmc>
