<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<ead xmlns="http://ead3.archivists.org/schema/">
  <control><recordid>sample-9</recordid></control>
  <archdesc level="fonds">
    <did>
      <unittitle>Ropeworks records</unittitle>
      <unitdatestructured><daterange><fromdate standarddate="1900">1900</fromdate><todate>1950</todate></daterange></unitdatestructured>
      <origination><corpname><part>Sample ropeworks</part></corpname></origination>
      <physdescstructured><quantity>3</quantity><unittype>boxes</unittype></physdescstructured>
    </did>
    <scopecontent><head>Scope</head><p>Books and plans.</p><p audience="internal">Box 2 has mould.</p></scopecontent>
    <dsc>
      <c01 id="s1" level="series">
        <did><unittitle>Accounts</unittitle></did>
        <c02 level="file">
          <did><unitdate normal="1905">c. 1905</unitdate><container localtype="Box">1</container><container localtype="Folder">2</container></did>
        </c02>
      </c01>
      <c01 level="series" audience="internal">
        <did><unittitle>Staff</unittitle></did>
        <c02 level="file"><did><unittitle>Sickness book</unittitle></did></c02>
      </c01>
    </dsc>
  </archdesc>
</ead>
