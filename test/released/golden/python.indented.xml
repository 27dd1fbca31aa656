<?xml version="1.0" encoding="UTF-8"?>
<survey xmlns="urn:released" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema" title="Größe &lt;&quot;1&quot;&gt; &amp; 😀">
  <count>200</count>
  <serial>1180591620717411303424</serial>
  <gain>-INF</gain>
  <active>true</active>
  <colour>GREEN</colour>
  <blob>AP4=</blob>
  <phase>1 -2</phase>
  <taps>0.1 -2</taps>
  <grid dtype="int8" shape="2 2">1 2 3 4</grid>
  <day>2024-02-29</day>
  <price>12.50</price>
  <tag> two words </tag>
  <tag>a=b # c
</tag>
  <owners>
    <owner>north</owner>
    <owner>south</owner>
  </owners>
  <sizes>1</sizes>
  <sizes>2</sizes>
  <pair>
    <item1>7</item1>
    <item2>x</item2>
  </pair>
  <weights>
    <entry key="top">0.5</entry>
  </weights>
  <limit unit="kPa">250</limit>
  <shape xsi:type="released.Circle">
    <label>disc</label>
    <radius>1.5</radius>
  </shape>
  <either xsi:type="xs:string">17</either>
  <extra xsi:type="list">
    <item xsi:type="xs:integer">1</item>
    <item>one</item>
    <item xsi:type="dict">
      <entry>
        <key>deep</key>
        <value xsi:type="xs:boolean">true</value>
      </entry>
    </item>
  </extra>
  <readings>0.25</readings>
  <readings xsi:nil="true"/>
</survey>