<?xml version="1.0" encoding="UTF-8"?>
<!-- Sample data, written for demonstration. -->
<adlibXML>
  <recordList>
    <record priref="1">
      <object_number>S-1</object_number>
      <Title><title><value lang="nl-NL">Haven bij avond</value><value lang="en-GB">Harbour at dusk</value></title></Title>
      <Production><creator><name>Sample studio</name></creator></Production>
      <Production_date><production.date.start>1900</production.date.start><production.date.end>1910</production.date.end></Production_date>
      <Dimension><dimension.type>hoogte</dimension.type><dimension.value>40</dimension.value><dimension.unit>cm</dimension.unit></Dimension>
    </record>
    <record priref="2">
      <object_number>S-2</object_number>
      <title>Scheepsbel</title>
      <material>brons</material>
      <production.date.start>1875</production.date.start>
      <production.date.end>1875</production.date.end>
      <current_location>depot 3</current_location>
    </record>
  </recordList>
</adlibXML>
