import pytest

from tests.support.rdf import BASE, column, imported, messages, records, titles

NITF = """<nitf baselang="en"><head><docdata><doc-id id-string="n1"/><date.issue norm="20200907T144526+0200"/>
  <key-list><keyword key="tides"/></key-list></docdata>
  <tobject><tobject.subject tobject.subject.refnum="17000000"/></tobject></head>
  <body><body.head><hedline><hl1>High water</hl1></hedline><byline>By News desk<byttl>Staff</byttl></byline></body.head>
  <body.content><p>Secret one.</p><p>Secret <em>two</em>.</p></body.content></body></nitf>"""
NEWSML = f"""<NewsML><NewsItem><Identification><NewsIdentifier><NewsItemId>n1</NewsItemId></NewsIdentifier></Identification>
  <NewsManagement><FirstCreated>20200907T144526+0200</FirstCreated></NewsManagement><NewsComponent>
  <NewsLines><HeadLine>High water</HeadLine><ByLine>News desk</ByLine><KeywordLine>tides</KeywordLine></NewsLines>
  <DescriptiveMetadata><Language FormalName="en"/><SubjectCode><Subject FormalName="17000000"/></SubjectCode></DescriptiveMetadata>
  <ContentItem><DataContent>{NITF}</DataContent></ContentItem></NewsComponent></NewsItem></NewsML>"""
G2 = """<newsItem xmlns="http://iptc.org/std/nar/2006-10-01/" guid="n1"><itemMeta><firstCreated>2020-09-07T14:45:26+0200</firstCreated></itemMeta>
  <contentMeta><creator><name>News desk</name></creator><language tag="en"/><subject qcode="subj:17000000"/>
  <keyword>tides</keyword><headline>High water</headline></contentMeta>
  <contentSet><inlineData>&lt;p>Secret one.&lt;/p>&lt;p>Secret two.&lt;/p></inlineData></contentSet></newsItem>"""


@pytest.mark.parametrize("data", [NITF, NEWSML, G2], ids=["nitf", "newsml", "g2"])
def test_an_article(catalogue, data):
    (article,) = imported(catalogue, data)
    expected = {
        "dc:title": ["High water"],
        "dc:creator": ["News desk"],
        "dc:language": ["en"],
        "dcterms:issued": ["2020-09-07T14:45:26+02:00"],
        "dc:subject": ["<http://cv.iptc.org/newscodes/subjectcode/17000000>"],
        "nitf:keyList": ["tides"],
        "omni:uniqueID": ["n1"],
        "tc:body": ["Secret one. Secret two."],
    }
    assert {name: article[name] for name in expected} == expected
    assert column(catalogue, "SELECT ?p { ?r tc:profile ?p }") == [BASE + "profiles/omnipaper"]
    assert "Secret" not in catalogue.export()


def test_an_embargoed_item_stays_private(catalogue):
    catalogue.load(
        G2.replace("</itemMeta>", "<embargoed>2999-01-01T00:00:00Z</embargoed></itemMeta>").encode()
    )
    assert (titles(catalogue), catalogue.export()) == (["High water"], "")


FEEDS = {
    "rss 1.0": """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/">
      <channel rdf:about="http://x.example/"><title>Gazette</title><items><rdf:Seq><rdf:li resource="http://x.example/1"/></rdf:Seq></items></channel>
      <item rdf:about="http://x.example/1"><title>Cod &amp; ling</title><link>http://x.example/1</link><dc:subject>Fish</dc:subject>
      <description>Stocks rise.</description><dc:date>2018-01-31T07:00:20Z</dc:date></item></rdf:RDF>""",
    "rss 2.0": """<rss>\n<channel>\n<title>Gazette</title><link>http://x.example/</link><item><title>Cod & ling</title><link>/1</link><category>Fish</category>
      <description><![CDATA[<p>Stocks&nbsp;<b>rise</b>.</p><script>x()</script>]]></description><pubDate>Wed, 31 Jan 2018 07:00:20 GMT</pubDate></item></channel></rss>""",
    "atom": """<feed xmlns="http://www.w3.org/2005/Atom"><title>Gazette</title><entry><id>tag:1</id><title type="html">Cod &amp;amp; ling</title>
      <link rel="self" href="http://x.example/self"/><link href="http://x.example/1"/><category term="Fish"/>
      <summary>Stocks rise.</summary><updated>2018-01-31T07:00:20Z</updated></entry></feed>""",
}


@pytest.mark.parametrize("kind", FEEDS)
def test_a_feed(catalogue, kind):
    assert imported(catalogue, FEEDS[kind]) == [
        {
            "rdf:type": ["<https://w3id.org/triplecat/ns#NewsItem>"],
            "dc:title": ["Cod & ling"],
            "dc:identifier": ["http://x.example/1"],
            "dc:subject": ["Fish"],
            "dc:description": ["Stocks rise."],
            "dc:date": ["2018-01-31T07:00:20Z"],
            "dc:publisher": ["Gazette"],
            "dc:type": ["Text"],
            "dc:format": ["text/html"],
        }
    ]


@pytest.mark.parametrize(
    "data",
    [
        NITF.replace("<docdata>", '<docdata><date.release norm="29990101T000000Z"/>'),
        NITF.replace("<docdata>", '<docdata management-status="embargoed">'),
        NEWSML.replace("<NewsManagement>", '<NewsManagement><Status FormalName="Withheld"/>'),
        NEWSML.replace(
            "<NewsManagement>",
            '<NewsManagement><StatusWillChange><FutureStatus FormalName="Usable"/><DateAndTime>29990101T000000Z</DateAndTime></StatusWillChange>',
        ),
        G2.replace("</itemMeta>", "<embargoed/></itemMeta>"),
        G2.replace("</itemMeta>", '<pubStatus qcode="stat:canceled"/></itemMeta>'),
    ],
    ids=range(6),
)
def test_an_item_that_is_held_back_stays_private(catalogue, data):
    catalogue.load(data.encode())
    assert (titles(catalogue), catalogue.export()) == (["High water"], "")


PODCAST = """<rss xmlns:itunes="urn:i" xmlns:media="urn:m" xmlns:content="urn:c"><channel><title>{}</title>
  <item><title>1: The &lt;blink> tag &#55357;&#56832;</title><itunes:title>Blink</itunes:title><guid isPermaLink="false">1</guid>
  <description>Short</description><media:description>Cover</media:description><content:encoded>Long</content:encoded>
  <category>Web</category><category term="History"/><pubDate>Wed, 31 Jan 2018 07:00:20 GMT</pubDate>
  <enclosure url="http://x.example/1.mp3" type="audio/mpeg"/></item></channel></rss>"""


def test_an_episode_of_a_podcast(catalogue):
    report = catalogue.load(PODCAST.format("Show").encode())
    (episode,) = records(catalogue)
    expected = {
        "dc:title": ["1: The <blink> tag 😀"],
        "dc:description": ["Short"],
        "dc:subject": ["History", "Web"],
        "dc:type": ["Sound"],
        "dc:format": ["audio/mpeg"],
    }
    assert {name: episode[name] for name in expected} == expected
    assert "title (1), description (1), encoded (1)." in " ".join(messages(report))


def test_items_of_two_feeds_with_one_number_do_not_replace_each_other(catalogue):
    assert [catalogue.load(PODCAST.format(name).encode()).added for name in "AB"] == [1, 1]


def test_a_year_of_two_digits_and_an_items_own_language(catalogue):
    data = FEEDS["rss 2.0"].replace("2018", "18").replace("<item>", '<item xml:lang="de">')
    (item,) = imported(catalogue, data)
    assert (item["dc:date"], item["dc:language"]) == (["2018-01-31T07:00:20Z"], ["de"])
