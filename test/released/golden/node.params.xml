<?xml version="1.0" encoding="UTF-8"?>
<pmc version="1">
  <dict>
    <string key="title">Größe &lt;"1"&gt; &amp; 😀</string>
    <int key="count">200</int>
    <int key="serial">1180591620717411303424</int>
    <float key="gain">-inf</float>
    <bool key="active">true</bool>
    <string key="colour">GREEN</string>
    <bytes key="blob">AP4=</bytes>
    <complex key="phase">1.0-2.0j</complex>
    <array key="taps" dtype="float32">0.1 -2.0</array>
    <array key="grid" dtype="int8" shape="2 2">1 2
3 4</array>
    <object key="day" type="date">
      <string>2024-02-29</string>
    </object>
    <object key="price" type="Decimal">
      <string>12.50</string>
    </object>
    <list key="tags">
      <string> two words </string>
      <string>a=b # c
</string>
    </list>
    <list key="owners">
      <string>north</string>
      <string>south</string>
    </list>
    <set key="sizes">
      <int>1</int>
      <int>2</int>
    </set>
    <tuple key="pair">
      <int>7</int>
      <string>x</string>
    </tuple>
    <dict key="weights">
      <float key="top">0.5</float>
    </dict>
    <object key="limit" type="released.Limit">
      <float field="value">250.0</float>
      <string field="unit">kPa</string>
    </object>
    <object key="shape" type="released.Circle">
      <string field="label">disc</string>
      <float field="radius">1.5</float>
    </object>
    <string key="either">17</string>
    <list key="extra">
      <int>1</int>
      <string>one</string>
      <dict>
        <bool key="deep">true</bool>
      </dict>
    </list>
    <list key="readings">
      <float>0.25</float>
      <none/>
    </list>
    <none key="note"/>
  </dict>
</pmc>