<table name="ecatalogue">
  <tuple>
    <atom name="irn">7</atom>
    <atom name="AdmPublishWebNoPassword">Yes</atom>
    <atom name="TitAccessionNo">60.1</atom>
    <atom name="TitMainTitle">Sample vase</atom>
    <atom name="CreDateCreated">about 1900</atom>
    <atom name="CreProvenance">Bought for 950</atom>
    <table name="Creator1">
      <tuple><atom name="CreCreatorAfterFollower">After</atom><atom name="irn">3</atom><atom name="SummaryData">Potter, Sample</atom></tuple>
    </table>
    <tuple name="LocCurrentLocationRef"><atom name="LocLevel1">Store</atom><atom name="LocLevel2">Bay 2</atom></tuple>
    <table name="Images">
      <tuple><atom name="AdmPublishWebNoPassword">No</atom><atom name="MulTitle">Sample scan</atom></tuple>
    </table>
  </tuple>
</table>
